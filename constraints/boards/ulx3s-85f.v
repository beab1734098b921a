
// The top module on a ULX3S. It adds two inputs that nothing reads, so that the pin file can pull
// them up: an unused ECP5 pin is pulled down, and the board's ESP32 loads its own bitstream once
// its GPIO0 has been low for a few seconds. Which of the two is GPIO0 depends on the revision.
module mqqsig_ulx3s (
    input  wire clk,
    input  wire button,
    input  wire rx,
    output wire tx,
    output wire led_activity,
    output wire led_error,
    input  wire wifi_l2,
    input  wire wifi_f1
);
    mqqsig_board board (
        .clk(clk),
        .button(button),
        .rx(rx),
        .tx(tx),
        .led_activity(led_activity),
        .led_error(led_error)
    );
endmodule
