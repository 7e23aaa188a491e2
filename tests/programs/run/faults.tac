    print fault
    if fault == 1 goto Divide
    if fault == 2 goto Choose
    if fault == 3 goto Call
    if fault == 4 goto Index
Spin: goto Spin
Divide: x = 1 / 0
Choose: goto Spin, Divide
Call: call missing()
Index: x = fault; x[0] = 1
# flags: --run
# flags: --run --set fault=1
# flags: --run --set fault=2
# flags: --run --set fault=3
# flags: --run --set fault=4
# flags: --run --set fault=5 --set typo=1 --max-steps 100
# flags: --run -- 1
