# With n = 0 the body never runs, so only what cannot fail may move out of it.
function main(n, d) {
    i = 0
L:  if i >= n goto Done
    safe = d * 2
    quotient = 10 / d
    cell = *d
    unset = never + 1
    print safe, quotient, cell, unset
    i = i + 1
    goto L
Done: print i
}
# flags: --passes licm --remarks --emit tac --run -- 0 0
# flags: --passes rotate,licm --emit tac --run -- 0 0
