function $f_1(a_b, λ) {
L$_: $1 = a_b | λ
    x = $1 < 2
    y = x & é
    z = y ^ 1
    print "</script><b> & \" \\input{x} $_| %#~ [a](b) `c` {d}"
    if x goto L$_
}
# flags: --dump-blocks --format markdown
# flags: --dump-available --format latex
# flags: --dump-regions --dump-available --emit dot
