# Both arms of the first jump go to one block, nothing jumps to Idle, and the last statement is a
# conditional jump. B7 names its own block.
    if x goto Next
Next: x = 1
Idle: x = 2
B7: d1: y = x
    if y goto Next
# flags: --dump-reaching --format json
