/* The AN386 has the memory map of the AN385. */
INCLUDE mps2-an385.ld
