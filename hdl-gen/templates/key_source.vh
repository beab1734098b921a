integer row = 0;
wire [ROW-1:0] s_axis_key_tdata = key_rows[row];
wire s_axis_key_tlast = row == ROWS - 1, s_axis_key_tvalid = !rst;
wire s_axis_key_tready;
always @(posedge clk) if (s_axis_key_tvalid && s_axis_key_tready) row <= (row + 1) % ROWS;
