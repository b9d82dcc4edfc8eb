// The concrete syntax of SL; docs/language.md gives its meaning.
//
// Three choices serve the error messages and the limits:
//  - Semicolons are mere separators here. The tree builder checks that none is missing, and so can say so.
//  - Chains of operators are lists, not nests, so that only brackets make the parser recurse.
//  - The lexer never fails: whatever it cannot use becomes a token of its own.
grammar SL;

file        : (declaration | ';')* EOF ;
declaration : importDecl | constDecl | signalsDecl | defDecl ;
importDecl  : IMPORT STRING ;
constDecl   : CONST NAME '=' expr ;
signalsDecl : kind=(INPUT | OUTPUT | SIGNAL) ref (',' ref)* ;
defDecl     : DEF NAME '(' (parameter (',' parameter)*)? ')' block ;
parameter   : CONST NAME | ref ;
ref         : NAME ('[' expr ']')? ;

block : '{' (statement | ';')* '}' ;
statement
  : EMIT ref                                       # emitStmt
  | AWAIT cond                                     # awaitStmt
  | PAUSE expr?                                    # pauseStmt
  | HALT                                           # haltStmt
  | SIGNAL ref (',' ref)*                          # signalStmt
  | call                                           # callStmt
  | THREAD (block | call)                          # threadStmt
  | block ('||' block)*                            # parallelStmt
  | WATCH cond block (ELSE block)?                 # watchStmt
  | WHEN cond block                                # whenStmt
  | NOW block                                      # nowStmt
  | LOOP block                                     # loopStmt
  | PRESENT cond block choice                      # presentStmt
  | NEXT IF cond block choice                      # nextStmt
  | REPEAT expr block                              # repeatStmt
  | kind=(FOR | PAR) NAME IN expr '..' expr block  # forStmt
  ;
choice   : (ELSE IF cond block)* (ELSE block)? ;
call     : NAME '(' (argument (',' argument)*)? ')' ;
argument : NAME '[' expr ']' | expr ;

// The whole of `slc verify --never`.
property : cond EOF ;

cond     : parity (OR parity)* ;
parity   : conjunct (XOR conjunct)* ;
conjunct : literal (AND literal)* ;
literal  : NOT* (ref | '(' cond ')') ;

expr   : term (ops+=(PLUS | MINUS) term)* ;
term   : factor (ops+=(STAR | SLASH | PERCENT) factor)* ;
factor : MINUS* (NUMBER | NAME | '(' expr ')') ;

AND : 'and' ;         AWAIT : 'await' ;     CONST : 'const' ;     DEF : 'def' ;
ELSE : 'else' ;       EMIT : 'emit' ;       FOR : 'for' ;         HALT : 'halt' ;
IF : 'if' ;           IMPORT : 'import' ;   IN : 'in' ;           INPUT : 'input' ;
LOOP : 'loop' ;       NEXT : 'next' ;       NOT : 'not' ;         NOW : 'now' ;
OR : 'or' ;           OUTPUT : 'output' ;   PAR : 'par' ;         PAUSE : 'pause' ;
PRESENT : 'present' ; REPEAT : 'repeat' ;   SIGNAL : 'signal' ;   THREAD : 'thread' ;
WATCH : 'watch' ;     WHEN : 'when' ;       XOR : 'xor' ;
RESERVED : 'break' | 'extern' | 'let' | 'return' | 'var' | 'while' ;

LBRACE : '{' ;  RBRACE : '}' ;  LPAREN : '(' ;  RPAREN : ')' ;  LBRACKET : '[' ;  RBRACKET : ']' ;
SEMICOLON : ';' ;  COMMA : ',' ;  EQUALS : '=' ;  DOTS : '..' ;  BARS : '||' ;
PLUS : '+' ;  MINUS : '-' ;  STAR : '*' ;  SLASH : '/' ;  PERCENT : '%' ;

NAME   : [A-Za-z_] [A-Za-z0-9_]* ;
NUMBER : [0-9]+ ;
STRING : '"' ~["\n]* '"' ;

BLANK         : [ \n]+ -> skip ;
LINE_COMMENT  : '//' ~[\n]* -> skip ;
BLOCK_COMMENT : '/*' COMMENT_TEXT '*'+ '/' -> skip ;

UNCLOSED_COMMENT : '/*' COMMENT_TEXT '*'* ;
UNCLOSED_STRING  : '"' ~["\n]* ;
BAD_NUMBER       : [0-9]+ ([A-Za-z_] | '.' [0-9]) [A-Za-z0-9_]* ;
// The parser shows the lexer each byte outside ASCII as U+007F.
FOREIGN          : [A-Za-z0-9_]* '\u007F' [A-Za-z0-9_\u007F]* ;
STRAY            : '&&' | . ;

fragment COMMENT_TEXT : (~[*] | '*'+ ~[*/])* ;
