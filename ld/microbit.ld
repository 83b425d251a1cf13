/* The 256 KiB of flash hold the program and then the image slots. */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 32K
    SLOTS (r) : ORIGIN = 0x00008000, LENGTH = 224K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

INCLUDE sections.ld
