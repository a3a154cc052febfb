# The paper gives loads (mean demand over capacity) and ratios; these are the demands they imply.
description: The 1,296 scenarios of section 5 of the duopoly paper
model: duopoly
airlines:
  1: &airline
    capacity: 200
    recall_price: 112
    low: {fare: 100, demand: {distribution: normal}}
    high: {fare: 130, demand: {distribution: normal}}
  2: *airline
sweep:
  market:  # second capacity, the two loads, the low fare's share of demand, sd over mean
    200 0.5 1.5 0.5 0.2:
      airlines.1: {low.demand: {mean: 50, sd: 10}, high.demand: {mean: 50, sd: 10}}
      airlines.2: {low.demand: {mean: 150, sd: 30}, high.demand: {mean: 150, sd: 30}}
    200 0.5 1.5 0.5 0.6:
      airlines.1: {low.demand: {mean: 50, sd: 30}, high.demand: {mean: 50, sd: 30}}
      airlines.2: {low.demand: {mean: 150, sd: 90}, high.demand: {mean: 150, sd: 90}}
    200 0.5 1.5 0.74 0.2:
      airlines.1: {low.demand: {mean: 74, sd: 14.8}, high.demand: {mean: 26, sd: 5.2}}
      airlines.2: {low.demand: {mean: 222, sd: 44.4}, high.demand: {mean: 78, sd: 15.6}}
    200 0.5 1.5 0.74 0.6:
      airlines.1: {low.demand: {mean: 74, sd: 44.4}, high.demand: {mean: 26, sd: 15.6}}
      airlines.2: {low.demand: {mean: 222, sd: 133.2}, high.demand: {mean: 78, sd: 46.8}}
    200 0.5 1.5 0.9 0.2:
      airlines.1: {low.demand: {mean: 90, sd: 18}, high.demand: {mean: 10, sd: 2}}
      airlines.2: {low.demand: {mean: 270, sd: 54}, high.demand: {mean: 30, sd: 6}}
    200 0.5 1.5 0.9 0.6:
      airlines.1: {low.demand: {mean: 90, sd: 54}, high.demand: {mean: 10, sd: 6}}
      airlines.2: {low.demand: {mean: 270, sd: 162}, high.demand: {mean: 30, sd: 18}}
    200 0.75 1.25 0.5 0.2:
      airlines.1: {low.demand: {mean: 75, sd: 15}, high.demand: {mean: 75, sd: 15}}
      airlines.2: {low.demand: {mean: 125, sd: 25}, high.demand: {mean: 125, sd: 25}}
    200 0.75 1.25 0.5 0.6:
      airlines.1: {low.demand: {mean: 75, sd: 45}, high.demand: {mean: 75, sd: 45}}
      airlines.2: {low.demand: {mean: 125, sd: 75}, high.demand: {mean: 125, sd: 75}}
    200 0.75 1.25 0.74 0.2:
      airlines.1: {low.demand: {mean: 111, sd: 22.2}, high.demand: {mean: 39, sd: 7.8}}
      airlines.2: {low.demand: {mean: 185, sd: 37}, high.demand: {mean: 65, sd: 13}}
    200 0.75 1.25 0.74 0.6:
      airlines.1: {low.demand: {mean: 111, sd: 66.6}, high.demand: {mean: 39, sd: 23.4}}
      airlines.2: {low.demand: {mean: 185, sd: 111}, high.demand: {mean: 65, sd: 39}}
    200 0.75 1.25 0.9 0.2:
      airlines.1: {low.demand: {mean: 135, sd: 27}, high.demand: {mean: 15, sd: 3}}
      airlines.2: {low.demand: {mean: 225, sd: 45}, high.demand: {mean: 25, sd: 5}}
    200 0.75 1.25 0.9 0.6:
      airlines.1: {low.demand: {mean: 135, sd: 81}, high.demand: {mean: 15, sd: 9}}
      airlines.2: {low.demand: {mean: 225, sd: 135}, high.demand: {mean: 25, sd: 15}}
    200 1 1 0.5 0.2:
      airlines.1: {low.demand: {mean: 100, sd: 20}, high.demand: {mean: 100, sd: 20}}
      airlines.2: {low.demand: {mean: 100, sd: 20}, high.demand: {mean: 100, sd: 20}}
    200 1 1 0.5 0.6:
      airlines.1: {low.demand: {mean: 100, sd: 60}, high.demand: {mean: 100, sd: 60}}
      airlines.2: {low.demand: {mean: 100, sd: 60}, high.demand: {mean: 100, sd: 60}}
    200 1 1 0.74 0.2:
      airlines.1: {low.demand: {mean: 148, sd: 29.6}, high.demand: {mean: 52, sd: 10.4}}
      airlines.2: {low.demand: {mean: 148, sd: 29.6}, high.demand: {mean: 52, sd: 10.4}}
    200 1 1 0.74 0.6:
      airlines.1: {low.demand: {mean: 148, sd: 88.8}, high.demand: {mean: 52, sd: 31.2}}
      airlines.2: {low.demand: {mean: 148, sd: 88.8}, high.demand: {mean: 52, sd: 31.2}}
    200 1 1 0.9 0.2:
      airlines.1: {low.demand: {mean: 180, sd: 36}, high.demand: {mean: 20, sd: 4}}
      airlines.2: {low.demand: {mean: 180, sd: 36}, high.demand: {mean: 20, sd: 4}}
    200 1 1 0.9 0.6:
      airlines.1: {low.demand: {mean: 180, sd: 108}, high.demand: {mean: 20, sd: 12}}
      airlines.2: {low.demand: {mean: 180, sd: 108}, high.demand: {mean: 20, sd: 12}}
    200 0.5 1.7 0.5 0.2:
      airlines.1: {low.demand: {mean: 50, sd: 10}, high.demand: {mean: 50, sd: 10}}
      airlines.2: {low.demand: {mean: 170, sd: 34}, high.demand: {mean: 170, sd: 34}}
    200 0.5 1.7 0.5 0.6:
      airlines.1: {low.demand: {mean: 50, sd: 30}, high.demand: {mean: 50, sd: 30}}
      airlines.2: {low.demand: {mean: 170, sd: 102}, high.demand: {mean: 170, sd: 102}}
    200 0.5 1.7 0.74 0.2:
      airlines.1: {low.demand: {mean: 74, sd: 14.8}, high.demand: {mean: 26, sd: 5.2}}
      airlines.2: {low.demand: {mean: 251.6, sd: 50.32}, high.demand: {mean: 88.4, sd: 17.68}}
    200 0.5 1.7 0.74 0.6:
      airlines.1: {low.demand: {mean: 74, sd: 44.4}, high.demand: {mean: 26, sd: 15.6}}
      airlines.2: {low.demand: {mean: 251.6, sd: 150.96}, high.demand: {mean: 88.4, sd: 53.04}}
    200 0.5 1.7 0.9 0.2:
      airlines.1: {low.demand: {mean: 90, sd: 18}, high.demand: {mean: 10, sd: 2}}
      airlines.2: {low.demand: {mean: 306, sd: 61.2}, high.demand: {mean: 34, sd: 6.8}}
    200 0.5 1.7 0.9 0.6:
      airlines.1: {low.demand: {mean: 90, sd: 54}, high.demand: {mean: 10, sd: 6}}
      airlines.2: {low.demand: {mean: 306, sd: 183.6}, high.demand: {mean: 34, sd: 20.4}}
    200 0.8 1.4 0.5 0.2:
      airlines.1: {low.demand: {mean: 80, sd: 16}, high.demand: {mean: 80, sd: 16}}
      airlines.2: {low.demand: {mean: 140, sd: 28}, high.demand: {mean: 140, sd: 28}}
    200 0.8 1.4 0.5 0.6:
      airlines.1: {low.demand: {mean: 80, sd: 48}, high.demand: {mean: 80, sd: 48}}
      airlines.2: {low.demand: {mean: 140, sd: 84}, high.demand: {mean: 140, sd: 84}}
    200 0.8 1.4 0.74 0.2:
      airlines.1: {low.demand: {mean: 118.4, sd: 23.68}, high.demand: {mean: 41.6, sd: 8.32}}
      airlines.2: {low.demand: {mean: 207.2, sd: 41.44}, high.demand: {mean: 72.8, sd: 14.56}}
    200 0.8 1.4 0.74 0.6:
      airlines.1: {low.demand: {mean: 118.4, sd: 71.04}, high.demand: {mean: 41.6, sd: 24.96}}
      airlines.2: {low.demand: {mean: 207.2, sd: 124.32}, high.demand: {mean: 72.8, sd: 43.68}}
    200 0.8 1.4 0.9 0.2:
      airlines.1: {low.demand: {mean: 144, sd: 28.8}, high.demand: {mean: 16, sd: 3.2}}
      airlines.2: {low.demand: {mean: 252, sd: 50.4}, high.demand: {mean: 28, sd: 5.6}}
    200 0.8 1.4 0.9 0.6:
      airlines.1: {low.demand: {mean: 144, sd: 86.4}, high.demand: {mean: 16, sd: 9.6}}
      airlines.2: {low.demand: {mean: 252, sd: 151.2}, high.demand: {mean: 28, sd: 16.8}}
    200 1.1 1.1 0.5 0.2:
      airlines.1: {low.demand: {mean: 110, sd: 22}, high.demand: {mean: 110, sd: 22}}
      airlines.2: {low.demand: {mean: 110, sd: 22}, high.demand: {mean: 110, sd: 22}}
    200 1.1 1.1 0.5 0.6:
      airlines.1: {low.demand: {mean: 110, sd: 66}, high.demand: {mean: 110, sd: 66}}
      airlines.2: {low.demand: {mean: 110, sd: 66}, high.demand: {mean: 110, sd: 66}}
    200 1.1 1.1 0.74 0.2:
      airlines.1: {low.demand: {mean: 162.8, sd: 32.56}, high.demand: {mean: 57.2, sd: 11.44}}
      airlines.2: {low.demand: {mean: 162.8, sd: 32.56}, high.demand: {mean: 57.2, sd: 11.44}}
    200 1.1 1.1 0.74 0.6:
      airlines.1: {low.demand: {mean: 162.8, sd: 97.68}, high.demand: {mean: 57.2, sd: 34.32}}
      airlines.2: {low.demand: {mean: 162.8, sd: 97.68}, high.demand: {mean: 57.2, sd: 34.32}}
    200 1.1 1.1 0.9 0.2:
      airlines.1: {low.demand: {mean: 198, sd: 39.6}, high.demand: {mean: 22, sd: 4.4}}
      airlines.2: {low.demand: {mean: 198, sd: 39.6}, high.demand: {mean: 22, sd: 4.4}}
    200 1.1 1.1 0.9 0.6:
      airlines.1: {low.demand: {mean: 198, sd: 118.8}, high.demand: {mean: 22, sd: 13.2}}
      airlines.2: {low.demand: {mean: 198, sd: 118.8}, high.demand: {mean: 22, sd: 13.2}}
    100 0.5 2 0.5 0.2:
      airlines.1: {low.demand: {mean: 50, sd: 10}, high.demand: {mean: 50, sd: 10}}
      airlines.2: {capacity: 100, low.demand: {mean: 100, sd: 20}, high.demand: {mean: 100, sd: 20}}
    100 0.5 2 0.5 0.6:
      airlines.1: {low.demand: {mean: 50, sd: 30}, high.demand: {mean: 50, sd: 30}}
      airlines.2: {capacity: 100, low.demand: {mean: 100, sd: 60}, high.demand: {mean: 100, sd: 60}}
    100 0.5 2 0.74 0.2:
      airlines.1: {low.demand: {mean: 74, sd: 14.8}, high.demand: {mean: 26, sd: 5.2}}
      airlines.2: {capacity: 100, low.demand: {mean: 148, sd: 29.6}, high.demand: {mean: 52, sd: 10.4}}
    100 0.5 2 0.74 0.6:
      airlines.1: {low.demand: {mean: 74, sd: 44.4}, high.demand: {mean: 26, sd: 15.6}}
      airlines.2: {capacity: 100, low.demand: {mean: 148, sd: 88.8}, high.demand: {mean: 52, sd: 31.2}}
    100 0.5 2 0.9 0.2:
      airlines.1: {low.demand: {mean: 90, sd: 18}, high.demand: {mean: 10, sd: 2}}
      airlines.2: {capacity: 100, low.demand: {mean: 180, sd: 36}, high.demand: {mean: 20, sd: 4}}
    100 0.5 2 0.9 0.6:
      airlines.1: {low.demand: {mean: 90, sd: 54}, high.demand: {mean: 10, sd: 6}}
      airlines.2: {capacity: 100, low.demand: {mean: 180, sd: 108}, high.demand: {mean: 20, sd: 12}}
    100 1 1 0.5 0.2:
      airlines.1: {low.demand: {mean: 100, sd: 20}, high.demand: {mean: 100, sd: 20}}
      airlines.2: {capacity: 100, low.demand: {mean: 50, sd: 10}, high.demand: {mean: 50, sd: 10}}
    100 1 1 0.5 0.6:
      airlines.1: {low.demand: {mean: 100, sd: 60}, high.demand: {mean: 100, sd: 60}}
      airlines.2: {capacity: 100, low.demand: {mean: 50, sd: 30}, high.demand: {mean: 50, sd: 30}}
    100 1 1 0.74 0.2:
      airlines.1: {low.demand: {mean: 148, sd: 29.6}, high.demand: {mean: 52, sd: 10.4}}
      airlines.2: {capacity: 100, low.demand: {mean: 74, sd: 14.8}, high.demand: {mean: 26, sd: 5.2}}
    100 1 1 0.74 0.6:
      airlines.1: {low.demand: {mean: 148, sd: 88.8}, high.demand: {mean: 52, sd: 31.2}}
      airlines.2: {capacity: 100, low.demand: {mean: 74, sd: 44.4}, high.demand: {mean: 26, sd: 15.6}}
    100 1 1 0.9 0.2:
      airlines.1: {low.demand: {mean: 180, sd: 36}, high.demand: {mean: 20, sd: 4}}
      airlines.2: {capacity: 100, low.demand: {mean: 90, sd: 18}, high.demand: {mean: 10, sd: 2}}
    100 1 1 0.9 0.6:
      airlines.1: {low.demand: {mean: 180, sd: 108}, high.demand: {mean: 20, sd: 12}}
      airlines.2: {capacity: 100, low.demand: {mean: 90, sd: 54}, high.demand: {mean: 10, sd: 6}}
    100 1.25 0.5 0.5 0.2:
      airlines.1: {low.demand: {mean: 125, sd: 25}, high.demand: {mean: 125, sd: 25}}
      airlines.2: {capacity: 100, low.demand: {mean: 25, sd: 5}, high.demand: {mean: 25, sd: 5}}
    100 1.25 0.5 0.5 0.6:
      airlines.1: {low.demand: {mean: 125, sd: 75}, high.demand: {mean: 125, sd: 75}}
      airlines.2: {capacity: 100, low.demand: {mean: 25, sd: 15}, high.demand: {mean: 25, sd: 15}}
    100 1.25 0.5 0.74 0.2:
      airlines.1: {low.demand: {mean: 185, sd: 37}, high.demand: {mean: 65, sd: 13}}
      airlines.2: {capacity: 100, low.demand: {mean: 37, sd: 7.4}, high.demand: {mean: 13, sd: 2.6}}
    100 1.25 0.5 0.74 0.6:
      airlines.1: {low.demand: {mean: 185, sd: 111}, high.demand: {mean: 65, sd: 39}}
      airlines.2: {capacity: 100, low.demand: {mean: 37, sd: 22.2}, high.demand: {mean: 13, sd: 7.8}}
    100 1.25 0.5 0.9 0.2:
      airlines.1: {low.demand: {mean: 225, sd: 45}, high.demand: {mean: 25, sd: 5}}
      airlines.2: {capacity: 100, low.demand: {mean: 45, sd: 9}, high.demand: {mean: 5, sd: 1}}
    100 1.25 0.5 0.9 0.6:
      airlines.1: {low.demand: {mean: 225, sd: 135}, high.demand: {mean: 25, sd: 15}}
      airlines.2: {capacity: 100, low.demand: {mean: 45, sd: 27}, high.demand: {mean: 5, sd: 3}}
    100 0.5 2.3 0.5 0.2:
      airlines.1: {low.demand: {mean: 50, sd: 10}, high.demand: {mean: 50, sd: 10}}
      airlines.2: {capacity: 100, low.demand: {mean: 115, sd: 23}, high.demand: {mean: 115, sd: 23}}
    100 0.5 2.3 0.5 0.6:
      airlines.1: {low.demand: {mean: 50, sd: 30}, high.demand: {mean: 50, sd: 30}}
      airlines.2: {capacity: 100, low.demand: {mean: 115, sd: 69}, high.demand: {mean: 115, sd: 69}}
    100 0.5 2.3 0.74 0.2:
      airlines.1: {low.demand: {mean: 74, sd: 14.8}, high.demand: {mean: 26, sd: 5.2}}
      airlines.2: {capacity: 100, low.demand: {mean: 170.2, sd: 34.04}, high.demand: {mean: 59.8, sd: 11.96}}
    100 0.5 2.3 0.74 0.6:
      airlines.1: {low.demand: {mean: 74, sd: 44.4}, high.demand: {mean: 26, sd: 15.6}}
      airlines.2: {capacity: 100, low.demand: {mean: 170.2, sd: 102.12}, high.demand: {mean: 59.8, sd: 35.88}}
    100 0.5 2.3 0.9 0.2:
      airlines.1: {low.demand: {mean: 90, sd: 18}, high.demand: {mean: 10, sd: 2}}
      airlines.2: {capacity: 100, low.demand: {mean: 207, sd: 41.4}, high.demand: {mean: 23, sd: 4.6}}
    100 0.5 2.3 0.9 0.6:
      airlines.1: {low.demand: {mean: 90, sd: 54}, high.demand: {mean: 10, sd: 6}}
      airlines.2: {capacity: 100, low.demand: {mean: 207, sd: 124.2}, high.demand: {mean: 23, sd: 13.8}}
    100 1.1 1.1 0.5 0.2:
      airlines.1: {low.demand: {mean: 110, sd: 22}, high.demand: {mean: 110, sd: 22}}
      airlines.2: {capacity: 100, low.demand: {mean: 55, sd: 11}, high.demand: {mean: 55, sd: 11}}
    100 1.1 1.1 0.5 0.6:
      airlines.1: {low.demand: {mean: 110, sd: 66}, high.demand: {mean: 110, sd: 66}}
      airlines.2: {capacity: 100, low.demand: {mean: 55, sd: 33}, high.demand: {mean: 55, sd: 33}}
    100 1.1 1.1 0.74 0.2:
      airlines.1: {low.demand: {mean: 162.8, sd: 32.56}, high.demand: {mean: 57.2, sd: 11.44}}
      airlines.2: {capacity: 100, low.demand: {mean: 81.4, sd: 16.28}, high.demand: {mean: 28.6, sd: 5.72}}
    100 1.1 1.1 0.74 0.6:
      airlines.1: {low.demand: {mean: 162.8, sd: 97.68}, high.demand: {mean: 57.2, sd: 34.32}}
      airlines.2: {capacity: 100, low.demand: {mean: 81.4, sd: 48.84}, high.demand: {mean: 28.6, sd: 17.16}}
    100 1.1 1.1 0.9 0.2:
      airlines.1: {low.demand: {mean: 198, sd: 39.6}, high.demand: {mean: 22, sd: 4.4}}
      airlines.2: {capacity: 100, low.demand: {mean: 99, sd: 19.8}, high.demand: {mean: 11, sd: 2.2}}
    100 1.1 1.1 0.9 0.6:
      airlines.1: {low.demand: {mean: 198, sd: 118.8}, high.demand: {mean: 22, sd: 13.2}}
      airlines.2: {capacity: 100, low.demand: {mean: 99, sd: 59.4}, high.demand: {mean: 11, sd: 6.6}}
    100 1.4 0.5 0.5 0.2:
      airlines.1: {low.demand: {mean: 140, sd: 28}, high.demand: {mean: 140, sd: 28}}
      airlines.2: {capacity: 100, low.demand: {mean: 25, sd: 5}, high.demand: {mean: 25, sd: 5}}
    100 1.4 0.5 0.5 0.6:
      airlines.1: {low.demand: {mean: 140, sd: 84}, high.demand: {mean: 140, sd: 84}}
      airlines.2: {capacity: 100, low.demand: {mean: 25, sd: 15}, high.demand: {mean: 25, sd: 15}}
    100 1.4 0.5 0.74 0.2:
      airlines.1: {low.demand: {mean: 207.2, sd: 41.44}, high.demand: {mean: 72.8, sd: 14.56}}
      airlines.2: {capacity: 100, low.demand: {mean: 37, sd: 7.4}, high.demand: {mean: 13, sd: 2.6}}
    100 1.4 0.5 0.74 0.6:
      airlines.1: {low.demand: {mean: 207.2, sd: 124.32}, high.demand: {mean: 72.8, sd: 43.68}}
      airlines.2: {capacity: 100, low.demand: {mean: 37, sd: 22.2}, high.demand: {mean: 13, sd: 7.8}}
    100 1.4 0.5 0.9 0.2:
      airlines.1: {low.demand: {mean: 252, sd: 50.4}, high.demand: {mean: 28, sd: 5.6}}
      airlines.2: {capacity: 100, low.demand: {mean: 45, sd: 9}, high.demand: {mean: 5, sd: 1}}
    100 1.4 0.5 0.9 0.6:
      airlines.1: {low.demand: {mean: 252, sd: 151.2}, high.demand: {mean: 28, sd: 16.8}}
      airlines.2: {capacity: 100, low.demand: {mean: 45, sd: 27}, high.demand: {mean: 5, sd: 3}}
  correlation: [0.2, 0.5]
  prices:  # high fare, and the recall price's place between the fares; last, so as to share tables
    130 0.4: {airlines.1: &p130_4 {high.fare: 130, recall_price: 112}, airlines.2: *p130_4}
    130 0.6: {airlines.1: &p130_6 {high.fare: 130, recall_price: 118}, airlines.2: *p130_6}
    130 0.8: {airlines.1: &p130_8 {high.fare: 130, recall_price: 124}, airlines.2: *p130_8}
    260 0.4: {airlines.1: &p260_4 {high.fare: 260, recall_price: 164}, airlines.2: *p260_4}
    260 0.6: {airlines.1: &p260_6 {high.fare: 260, recall_price: 196}, airlines.2: *p260_6}
    260 0.8: {airlines.1: &p260_8 {high.fare: 260, recall_price: 228}, airlines.2: *p260_8}
    400 0.4: {airlines.1: &p400_4 {high.fare: 400, recall_price: 220}, airlines.2: *p400_4}
    400 0.6: {airlines.1: &p400_6 {high.fare: 400, recall_price: 280}, airlines.2: *p400_6}
    400 0.8: {airlines.1: &p400_8 {high.fare: 400, recall_price: 340}, airlines.2: *p400_8}
