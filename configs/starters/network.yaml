# A small hub with synthetic demand. Low-fare buyers are offered a callable ticket, which the
# airline may buy back for the fare plus a premium.
model: network
resources:  # flight legs, cabins or room types; you can also give the path of a spreadsheet
  north-hub: {capacity: 50}
  south-hub: {capacity: 40}
  hub-east: {capacity: 50}
  hub-west: {capacity: 40}

products:  # in uses, "A + B" takes a seat on both legs; "A | B" would be a flexible ticket
  north-low: {uses: north-hub, fare: 90, curve: early, offer: buyback,
              demand: {distribution: negative_binomial, mean: 24, sd: 8}}
  south-low: {uses: south-hub, fare: 80, curve: early, offer: buyback,
              demand: {distribution: negative_binomial, mean: 20, sd: 7}}
  east-low: {uses: hub-east, fare: 100, curve: early, offer: buyback,
             demand: {distribution: negative_binomial, mean: 24, sd: 8}}
  west-low: {uses: hub-west, fare: 85, curve: early, offer: buyback,
             demand: {distribution: negative_binomial, mean: 20, sd: 7}}
  north-east-low: {uses: north-hub + hub-east, fare: 160, curve: early, offer: buyback,
                   demand: {distribution: negative_binomial, mean: 14, sd: 6}}
  south-west-low: {uses: south-hub + hub-west, fare: 140, curve: early, offer: buyback,
                   demand: {distribution: negative_binomial, mean: 10, sd: 5}}
  north-high: {uses: north-hub, fare: 280, curve: late,
               demand: {distribution: negative_binomial, mean: 10, sd: 6}}
  south-high: {uses: south-hub, fare: 250, curve: late,
               demand: {distribution: negative_binomial, mean: 8, sd: 5}}
  east-high: {uses: hub-east, fare: 300, curve: late,
              demand: {distribution: negative_binomial, mean: 10, sd: 6}}
  west-high: {uses: hub-west, fare: 260, curve: late,
              demand: {distribution: negative_binomial, mean: 8, sd: 5}}
  north-west-high: {uses: north-hub + hub-west, fare: 460, curve: late,
                    demand: {distribution: negative_binomial, mean: 6, sd: 4}}
  south-east-high: {uses: south-hub + hub-east, fare: 480, curve: late,
                    demand: {distribution: negative_binomial, mean: 6, sd: 4}}

curves:  # relative demand in each booking period
  early: [5, 4, 3, 1, 0, 0]
  late: [0, 0, 1, 2, 3, 4]

offers:
  # Each point is [premium, share of buyers who accept]. At a premium of 0.5, 40% accept, and a
  # customer whose ticket is called gets 1.5 times her fare.
  buyback: {participation: [[0, 0], [1, 0.8]]}

# To evaluate a premium of your own instead of searching for the best:
# policy: {premium_buyback: 0.3}
