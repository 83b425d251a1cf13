b a |
q1 q0 |
y
BASIC_SCAN
_num_of_pattern_1
_pattern_1 01 |  | 1X |  | X |  | X0
