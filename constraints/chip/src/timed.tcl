# For OpenSTA, with `top` set. It writes the shortest period, that path's ends, and each output pin's slew.
read_liberty cells.lib
read_verilog timed.v
link_design $top

set inputs {}
foreach port [all_inputs] {
    if {[get_full_name $port] ne "clk"} { lappend inputs $port }
}

proc worst_path {period} {
    create_clock -name clk -period $period [get_ports clk]
    if {[llength $::inputs]} { set_input_delay 0 -clock clk $::inputs }
    if {[llength [all_outputs]]} { set_output_delay 0 -clock clk [all_outputs] }
    return [lindex [find_timing_paths -path_delay max -sort_by_slack] 0]
}

# Taking the slack from the period gives the answer at once, unless a path has only half a clock.
# The period is a whole number of picoseconds, rounded up.
set period 10.0
for {set round 0} {$round < 40} {incr round} {
    set worst [worst_path $period]
    set next [expr {ceil(1000 * ($period - [get_property $worst slack]) - 0.01) / 1000}]
    if {$next == $period} break
    set period $next
}

# The property's name depends on OpenSTA's release.
proc slew {pin edge} {
    if {[catch {get_property $pin actual_${edge}_transition_max} ns] || $ns eq ""} {
        set ns [get_property $pin slew_max_$edge]
    }
    return $ns
}

set out [open figures.txt w]
puts $out $period
puts $out [get_full_name [get_property $worst startpoint]]
puts $out [get_full_name [[$worst vertex] pin]]
foreach pin [get_pins *] {
    if {[get_property $pin direction] eq "output"} {
        puts $out "[get_full_name $pin] [expr {([slew $pin rise] + [slew $pin fall]) / 2}]"
    }
}
close $out
report_checks -path_delay max -digits 3 -fields {capacitance slew}
