autocmd BufNewFile,BufRead *.xscs\c setfiletype xscs
