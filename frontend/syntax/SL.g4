// The concrete syntax of SL; docs/language.md gives its meaning.
//
// Four choices serve the error messages and the limits:
//  - Semicolons are mere separators here. The tree builder checks that none is missing, and so can say so.
//  - An expression is a list of operands and operators, so that only brackets make the parser recurse. The tree
//    builder applies precedence.
//  - The lexer never fails: whatever it cannot use becomes a token of its own.
//  - Words that are not reserved are lexed as names. parser.cpp retypes them where no name could stand.
grammar SL;

tokens { FN, ENUM, STRUCT, PERIOD, BY }

file        : (declaration | ';')* EOF ;
declaration : importDecl | constDecl | signalsDecl | periodDecl | enumDecl | structDecl | routineDecl | externDecl ;
importDecl  : IMPORT STRING ;
constDecl   : CONST NAME (':' type)? '=' expr ;
signalsDecl : kind=(INPUT | OUTPUT | SIGNAL) signal (',' signal)* ;
periodDecl  : PERIOD DURATION ;
enumDecl    : ENUM NAME '{' NAME (',' NAME)* ','? '}' ;
structDecl  : STRUCT NAME '{' field (',' field)* ','? '}' ;
routineDecl : header block ;
externDecl  : EXTERN header ;
header      : (DEF | FN) NAME '(' (parameter (',' parameter)*)? ')' (':' type)? ;
parameter   : CONST NAME | (INPUT | OUTPUT)? ref (':' type combiner?)? ;
field       : NAME ':' type ;
signal      : ref (':' type ('=' expr)? combiner?)? ;
combiner    : BY (NAME | AND | OR | XOR) ;
type        : NAME ('[' expr ']')? ;
ref         : NAME ('[' expr ']')? ;

block : '{' (statement | ';')* '}' ;
statement
  : EMIT ref ('(' expr ')')?                       # emitStmt
  | AWAIT expr                                     # awaitStmt
  | PAUSE expr?                                    # pauseStmt
  | HALT                                           # haltStmt
  | SIGNAL signal (',' signal)*                    # signalStmt
  | THREAD branch                                  # threadStmt
  | branch ((BARS | OR) branch)*                   # branchesStmt
  | WATCH expr block (ELSE block)?                 # watchStmt
  | WHEN expr block                                # whenStmt
  | NOW block                                      # nowStmt
  | LOOP block                                     # loopStmt
  | PRESENT expr block choice                      # presentStmt
  | NEXT IF expr block choice                      # nextStmt
  | REPEAT expr block                              # repeatStmt
  | kind=(FOR | PAR) NAME IN expr '..' expr block  # forStmt
  | LET NAME (':' type)? '=' expr                  # letStmt
  | VAR NAME (':' type)? ('=' expr)?               # varStmt
  | NAME selector* sign=('=' | COMPOUND) expr      # assignStmt
  | IF expr block choice                           # ifStmt
  | WHILE expr block                               # whileStmt
  | BREAK                                          # breakStmt
  | RETURN expr?                                   # returnStmt
  ;
choice : (ELSE IF expr block)* (ELSE block)? ;
branch : block | NAME arguments ;

// The whole of `slc verify --never`.
property : expr EOF ;

expr : NOT* operand ( (OR | XOR | AND) NOT* operand
                    | ('==' | '!=' | '<' | '<=' | '>' | '>=' | '|' | '^' | '&' | '<<' | '>>' | '+' | '-' | '*' | '/' | '%')
                      operand )* ;
operand   : ('-' | '~')* (INTEGER | FLOAT | DURATION | ('?'? NAME | '(' expr ')' | list) (selector | arguments)*) ;
list      : '[' expr (',' expr)* ','? ']' ;
selector  : '[' expr ']' | '.' NAME ;
arguments : '(' (expr (',' expr)*)? ')' ;

AWAIT : 'await' ;     BREAK : 'break' ;     CONST : 'const' ;     DEF : 'def' ;
ELSE : 'else' ;       EMIT : 'emit' ;       EXTERN : 'extern' ;   FOR : 'for' ;
HALT : 'halt' ;       IF : 'if' ;           IMPORT : 'import' ;   IN : 'in' ;
INPUT : 'input' ;     LET : 'let' ;         LOOP : 'loop' ;       NEXT : 'next' ;
NOW : 'now' ;         OUTPUT : 'output' ;   PAR : 'par' ;         PAUSE : 'pause' ;
PRESENT : 'present' ; REPEAT : 'repeat' ;   RETURN : 'return' ;   SIGNAL : 'signal' ;
THREAD : 'thread' ;   VAR : 'var' ;         WATCH : 'watch' ;     WHEN : 'when' ;
WHILE : 'while' ;

// In the order of `syntax::Sign::Kind`.
OR : 'or' ;  XOR : 'xor' ;  AND : 'and' ;  NOT : 'not' ;
EQUAL : '==' ;  NOT_EQUAL : '!=' ;  LESS : '<' ;  LESS_OR_EQUAL : '<=' ;  GREATER : '>' ;  GREATER_OR_EQUAL : '>=' ;
BAR : '|' ;  CARET : '^' ;  AMPERSAND : '&' ;  SHIFT_LEFT : '<<' ;  SHIFT_RIGHT : '>>' ;
PLUS : '+' ;  MINUS : '-' ;  STAR : '*' ;  SLASH : '/' ;  PERCENT : '%' ;  TILDE : '~' ;

LBRACE : '{' ;  RBRACE : '}' ;  LPAREN : '(' ;  RPAREN : ')' ;  LBRACKET : '[' ;  RBRACKET : ']' ;
SEMICOLON : ';' ;  COMMA : ',' ;  COLON : ':' ;  DOT : '.' ;  DOTS : '..' ;  BARS : '||' ;  QUERY : '?' ;
ASSIGN : '=' ;
COMPOUND : ([-+*/%&|^] | '<<' | '>>') '=' ;

NAME     : [A-Za-z_] [A-Za-z0-9_]* ;
INTEGER  : DIGITS | '0x' [0-9A-Fa-f]+ | '0b' [01]+ ;
FLOAT    : DIGITS ('.' DIGITS EXPONENT? | EXPONENT) ;
DURATION : DIGITS ('.' DIGITS)? ('ns' | 'us' | 'ms' | 's' | 'min' | 'h') ;
STRING   : '"' ~["\n]* '"' ;

BLANK         : [ \n]+ -> skip ;
LINE_COMMENT  : '//' ~[\n]* -> skip ;
BLOCK_COMMENT : '/*' COMMENT_TEXT '*'+ '/' -> skip ;

UNCLOSED_COMMENT : '/*' COMMENT_TEXT '*'* ;
UNCLOSED_STRING  : '"' ~["\n]* ;
BAD_NUMBER       : DIGITS ('.' DIGITS)* ([A-Za-z_] | '.' [0-9]) [A-Za-z0-9_]* ;
// The parser shows the lexer each byte outside ASCII as U+007F.
FOREIGN          : [A-Za-z0-9_]* '\u007F' [A-Za-z0-9_\u007F]* ;
STRAY            : '&&' | . ;

fragment DIGITS       : [0-9]+ ;
fragment EXPONENT     : [eE] [-+]? DIGITS ;
fragment COMMENT_TEXT : (~[*] | '*'+ ~[*/])* ;
