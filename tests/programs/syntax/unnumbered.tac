i = 0
i = i + 1
if i < 3 goto 2
print i
# flags: --run
# flags: --number-from 0
