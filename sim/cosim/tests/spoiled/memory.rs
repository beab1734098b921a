//! A read past the end of a memory gives an unknown word, and does not end the process.

use mqqsig_bundle::Source;
use mqqsig_cosim::Simulator;

/// Its highest address lies 47 MB beyond its last word.
const RAM: &str = "
module ram (input wire clk, input wire [18:0] address, input wire [1439:0] in, output reg [1439:0] word);
    reg [1439:0] words [0:262144];
    always @(posedge clk) begin
        word <= words[address];
        words[1] <= in;
    end
endmodule";

#[test]
fn a_memory_of_wide_words_is_read_far_past_its_end() {
    let mut ram = Simulator::build("ram", &[Source::new("ram.v", RAM)]).unwrap();
    let [clk, address, input, word] =
        ["clk", "address", "in", "word"].map(|it| ram.pin(it).unwrap());
    ram.set(input, &[7; 180]);
    for place in (1_u32 << 18..1 << 19).step_by(1000).chain([1]) {
        ram.set(address, &place.to_le_bytes());
        ram.tick(clk).unwrap();
    }
    assert_eq!(ram.get(word), [7; 180]);
}
