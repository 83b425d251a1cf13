/* CODE stands for flash, and the image slots are in the PSRAM. */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
    SLOTS (r) : ORIGIN = 0x21000000, LENGTH = 16M
}

INCLUDE sections.ld
