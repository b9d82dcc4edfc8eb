" Syntax of the synchronous language SL.
if exists('b:current_syntax')
  finish
endif

syntax keyword slStatement await break emit halt now pause return thread watch when
syntax keyword slConditional else if next present
syntax keyword slRepeat for in loop par repeat while
syntax keyword slOperator and not or xor
syntax keyword slStorage const extern input let output signal var
syntax keyword slInclude import
syntax keyword slType bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64
syntax keyword slBoolean true false
syntax keyword slDefinition def nextgroup=slFunction skipwhite

" These are keywords only where no name could stand.
syntax match slDefinition '\<fn\ze\s\+\h\w*\s*(' nextgroup=slFunction skipwhite
syntax match slDefinition '\<\%(enum\|struct\)\ze\s\+\h\w*\_s*{'
syntax match slStorage '\<period\ze\s\+\d'
syntax match slStorage '\<by\%(\s\+\%(sum\|min\|max\)\>\|\ze\s\+\%(or\|and\|xor\)\s*[,;)]\)'
syntax match slBuiltin '\<\%(abs\|all\|any\|assert\|max\|min\)\ze\s*('

syntax match slFunction '\h\w*' contained
syntax match slHeld '?\h\w*'
syntax match slNumber '\<\%(0x\x\+\|0b[01]\+\|\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\|[num]\=s\|min\|h\)\=\)\>'
syntax match slString '"[^"]*"'
syntax keyword slTodo contained TODO FIXME
syntax match slComment '//.*' contains=slTodo,@Spell
syntax region slComment start='/\*' end='\*/' contains=slTodo,@Spell
syntax sync ccomment slComment minlines=200

highlight default link slStatement Statement
highlight default link slConditional Conditional
highlight default link slRepeat Repeat
highlight default link slOperator Operator
highlight default link slStorage StorageClass
highlight default link slInclude Include
highlight default link slType Type
highlight default link slBoolean Boolean
highlight default link slDefinition Keyword
highlight default link slBuiltin Function
highlight default link slFunction Function
highlight default link slHeld Identifier
highlight default link slNumber Number
highlight default link slString String
highlight default link slTodo Todo
highlight default link slComment Comment

let b:current_syntax = 'sl'
