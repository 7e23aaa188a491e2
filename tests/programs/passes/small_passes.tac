# p keeps its incoming value on one path, so it is no constant at L. `useless` only feeds itself.
function main(p) {
    useless = 0
    if p > 5 goto Other
    p = 1
    x = p * 7
    goto Jump
Other: y = p * 7
Jump: goto L
L:  z = p * 7
    t = p + 1
    p = t
    useless = useless + 1
    if 1 > 2 goto Other
    if p < 3 goto Other
    print z
}
# flags: --dump-chains --run -- 9
# flags: --passes gcse --remarks --emit tac --run -- 9
# flags: --passes fold,simplify-cfg,coalesce,dce --remarks --emit tac --run -- 9
