Loop: x = 1
Loop: y = 2
    if x goto loop
(4) goto (9)
