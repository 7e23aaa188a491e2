B1   (1)  i := -m − 1;
     (2)  t1 ← a [ i ] ;
B2   (3)  IF t1 ≠ 0 THEN GO TO (6)
     (4)  read(t1)
     (5)  goto 3
     (6)  write(t1)
# flags: --dump-blocks --emit tac
