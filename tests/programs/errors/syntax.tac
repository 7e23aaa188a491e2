x = 1
y = x +
z = a[i
if x < 3 L1
w = 5 5
v = x @ 2
big = 99999999999999999999
print "unclosed
x + 1
*4 = x
