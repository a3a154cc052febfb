# Several fare classes on one flight. They book in the order listed, usually the cheapest first.
model: multifare
capacity: 200
classes:
  - name: Q
    fare: 15
    demand: {distribution: poisson, mean: 120}
    # This makes the first class callable. Without it, you get plain protection levels.
    reservation_price: {distribution: uniform, min: 0, max: 45}
  - {name: M, fare: 35, demand: {distribution: poisson, mean: 55}}
  - {name: B, fare: 40, demand: {distribution: poisson, mean: 50}}
  - {name: Y, fare: 60, demand: {distribution: poisson, mean: 40}}
  - {name: J, fare: 100, demand: {distribution: poisson, mean: 15}}
method: exact  # or emsr_a, emsr_b

# To evaluate your own protection levels, fix any of them:
# policy: {booking_limit: 35, protection_M: 100, protection_B: 50, protection_Y: 15}
