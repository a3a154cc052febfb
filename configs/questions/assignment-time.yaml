# When should a flexible customer get her flight? (Flexible paper, section 4.) Waiting lets the
# seller see more demand, but makes the ticket less attractive. Demand is synthetic.
model: flexible
flights:
  A: &flight
    capacity: 20
    low: {fare: 150}
    high: {fare: 300, demand: {distribution: poisson, mean: 8}}
  B: *flight

flexible: {fare: auto, control: dynamic}  # each run gets its best fare and its best control
control: dynamic

choice:
  buyers: 70
  willingness_to_pay:
    A: &worth {distribution: uniform, min: 0, max: 200}
    B: *worth

sweep:
  choice.information_value: [0, 20]  # what a buyer would pay to know her flight
  assigned:  # the notice is the share of high-fare demand that is still to come
    at booking: {flexible.assign: at_booking}
    weeks ahead: {flexible.notice: 1}
    days ahead: {flexible.notice: 0.25}
    at departure: {flexible.notice: 0}
