# The sum of the first n cells of a, each scaled by k + 1.
function main(n, k) {
    a[0] = 3
    a[4] = 5
    sum = 0
    i = 0
L1: if i >= n goto L2
    t1 = 4 * i
    t2 = a[t1]
    t3 = k + 1
    t4 = t2 * t3
    sum = sum + t4
    i = i + 1
    goto L1
L2: print sum
}
