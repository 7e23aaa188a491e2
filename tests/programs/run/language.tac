function main() {
    big = 9223372036854775807
    print big + 1, -7 / 2, -7 % 2, 1 << 65, 6 & 3, 6 | 3, 6 ^ 3
    print 0.5 + 1, 3 < 4, !0, true && 0
    a[4 * 3] = 5
    a[-1] = 6
    print a[12], a[-1], a[7]
    x = 1
    p = &x
    *p = 2
    param p
    call twice, 1
    print "x is", x, factorial(5)
}
function twice(p) {
    *p = 2 * *p
}
function factorial(n) {
    if n < 2 goto One
    return n * factorial(n - 1)
One: return 1
}
# flags: --run --profile
# flags: -O --run
