read x
read y
read z
print x + y, z
# flags: --run
