// Clocks the system and prints its console, until the firmware sends ASCII's ACK or NAK.
#include <cstdio>

#include "Vsoc.h"

int main() {
    Vsoc soc;
    soc.serial_source_ready = 1;
    for (int clock = 0; clock < 1000000; clock++) {
        for (int level : {0, 1}) {
            soc.sys_clk = level;
            soc.eval();
        }
        if (!soc.serial_source_valid) continue;
        if (soc.serial_source_data == 0x06) return 0;
        if (soc.serial_source_data == 0x15) return 1;
        std::putchar(soc.serial_source_data);
    }
    std::fputs("the firmware did not finish\n", stderr);
    return 1;
}
