" Vim takes this ending for S-Lang, so 'setfiletype' would come too late.
autocmd BufNewFile,BufRead *.sl setlocal filetype=sl
