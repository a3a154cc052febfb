# Overbooking with callables: buy seats back instead of denying boarding.
model: overbooking
capacity: 100
fare: 150  # refunded to no-shows
demand: {distribution: poisson, mean: 130}
# A customer accepts the callable offer if the recall price is above what the seat is worth to her.
reservation_price: {distribution: uniform, min: 0, max: 300}

show_rate: 0.88           # the average over all bookings
callable_show_rate: 0.75  # holders of callable tickets may show up less often
denied_boarding_cost: 600
calls: at_gate            # call after seeing who shows up; the alternative is in_advance
# cancellation_probability: 0.02  # the chance that the whole flight is cancelled
