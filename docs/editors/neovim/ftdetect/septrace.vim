" S-Lang's files end in .sl too, so this overrides what has been detected.
augroup filetypedetect
  autocmd BufRead,BufNewFile *.sl setlocal filetype=septrace
augroup END
