# Out-of-context constraints for Vivado. Only paths from register to register are timed: the ports
# have no delays, as the design that will surround them is unknown.
# Fmax is worked out from the slack, so the period need not be met.
create_clock -name clk -period 2.500 [get_ports clk]
