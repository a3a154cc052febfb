callable: [capacity, low, high, fare_step, offer, policy, correlation, joint_demand]
overbooking: [demand, reservation_price, participation, fare, capacity, show_rate, callable_show_rate,
  denied_boarding_cost, calls, cancellation_probability, policy, no_shows, no_show_refund]
multifare: [capacity, classes, method, policy, booking_order]
flexible: [flights, flexible, choice, booked, control, method, steps, denied_boarding_cost, policy]
reset: [capacity, horizon, reset, low, high, recall, recall_price, compensation, periods, policy, participation]
duopoly: [airlines, correlation, low_fare_spill, policy]
network: [resources, products, markets, curves, offers, assign, method, steps, demand_scale, from_period,
  policy]
hotel: [rooms, today, first_arrival, last_arrival, walk_cost, segments, offers, calendar, bookings, demand_scale,
  least_gain, policy]
