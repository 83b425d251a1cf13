/* The CPU starts in Secure state, so CODE and RAM are the Secure aliases of the SSRAMs. The image
   slots are in the PSRAM. */
MEMORY {
    CODE (rx) : ORIGIN = 0x10000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x38000000, LENGTH = 4M
    SLOTS (r) : ORIGIN = 0x80000000, LENGTH = 16M
}
INCLUDE sections.ld
