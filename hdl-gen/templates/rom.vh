// Tools for chips ignore `initial`, and would drop a memory's contents. So the words are a case
// statement, except in two tools that honour `initial` and are much quicker with a memory.
`ifdef YOSYS
`define mqqsig_memory
`elsif VERILATOR
`define mqqsig_memory
`endif
`ifdef mqqsig_memory
(* rom_style = "block" *) reg [@msb@:0] words [0:@last@];
reg [@msb@:0] word;
always @(posedge clk) if (enable) word <= words[address];
`define mqqsig_word(at, value) initial words[at] = value;
`else
(* rom_style = "block" *) reg [@msb@:0] word;
always @(posedge clk) if (enable) case (address)
`define mqqsig_word(at, value) at: word <= value;
`endif

@words@

`ifndef mqqsig_memory
default: word <= {@width@{1'bx}};
endcase
`endif
`undef mqqsig_word
`undef mqqsig_memory
assign data = word;
