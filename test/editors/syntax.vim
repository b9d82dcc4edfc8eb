" Writes to groups.txt the filetype, and each word of the buffer with its syntax group.
let s:found = [&filetype]
while search('\<\w', len(s:found) == 1 ? 'cW' : 'W')
  let s:group = synIDattr(synID(line('.'), col('.'), 1), 'name')
  call add(s:found, expand('<cword>') . ':' . s:group)
endwhile
call writefile(s:found, 'groups.txt')
qall!
