# The printed cells that are wrong, by reproduction. Each group has one reason; under each column
# stand the corrected values by row, from separately written solvers, and how near to come.

table1:
  - reason: A limit of 78 earns 0.03 more than 77.
    cells:
      booking_limit: {tolerance: 0, corrected: {2: 78}}

table2:
  - reason: >-
      The printed price and participation contradict each other, since g(231.54) is 0.239,
      and neither is optimal.
    cells:
      recall_price: {tolerance: 0.01, corrected: {5: 232.195}}
      participation: {tolerance: 0.0001, corrected: {5: 0.24661}}

table3:
  - reason: >-
      The paper's h'(q) is p_L + 150/(1 - q) where it should be 150/(1 - q), so its policies are
      not optimal.
    cells:
      booking_limit:
        tolerance: 0
        corrected: {1: 82, 2: 88, 4: 81, 6: 77, 8: 75}
      recall_price:
        tolerance: 0.01
        corrected: {1: 168.277, 2: 197.461, 3: 174.974, 4: 198.058, 5: 196.981, 6: 217.675,
                    7: 275.06, 8: 294.919}
      participation:
        tolerance: 0.0001
        corrected: {1: 0.11472, 2: 0.27124, 3: 0.15337, 4: 0.27413, 5: 0.17569, 6: 0.28191,
                    7: 0.19244, 8: 0.29258}
      expected_revenue:
        tolerance: 0.01
        corrected: {2: 13075.053, 3: 17565.076, 4: 16619.92, 5: 21197.503, 6: 19696.114,
                    7: 29235.828, 8: 27143.65}
      gain_pct:
        tolerance: 0.001
        corrected: {2: 0.3854, 4: 1.7436, 5: 1.1412, 6: 2.5657, 7: 0.9613, 8: 1.9665}
  - reason: The printed limit of 69 earns this exactly. The cause is unknown.
    cells:
      base_revenue: {tolerance: 0.01, corrected: {8: 26620.169}}

induction:
  - reason: The printed figure is a simulation estimate.
    cells:
      expected_revenue: {tolerance: 0.01, corrected: {1: 26149.57, 2: 26159.83}}
  - reason: The printed optimum comes from a search by simulation, and earns 3.19 less.
    cells:
      booking_limit: {tolerance: 0, corrected: {3: 67}}
      recall_price: {tolerance: 0.01, corrected: {3: 242.01}}
