# two words
signals q1 b a q0
01X1
110x 0011
