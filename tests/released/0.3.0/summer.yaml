model: hotel
version: 1
description: "Estimated from stays.csv, as of 2026-06-01"
cautions:  # Each report repeats these warnings. Delete those you have dealt with.
  - "the log has only 151 days of arrivals before 2026-06-01, which is less than a year; so the seasons are not known, and later dates are taken to be like the latest weeks"
  - "no arrivals after 2026-06-21 are forecast, so today's sheet underprices stays that run past that date; set --to some weeks after the last date that you sell"
  - "participation is as the description assumes, not observed"
  - "routine notes: nights before 2026-01-07 and after 2026-05-31 left out as incomplete"
rooms: 40
today: '2026-06-01'
last_arrival: '2026-06-21'
walk_cost: 300.0
offers:
  buyback:
    participation: [[0.0, 0.0], [1.0, 0.5]]
    notice: 0
policy: {premium_buyback: 0.3}
segments:
  Web 0-14 days:
    demand: {distribution: negative_binomial, mean: 3.2924, beta: 0.065}
    rate: 135.38
    rate_sd: 26.71
    nights: {1: 0.3679, 2: 0.3598, 3: 0.1765, 4: 0.0957}
    party: {1: 0.97644, 2: 0.02356}
    lead: [[0, 0.0982], [1, 0.1823], [2, 0.247], [3, 0.3218], [5, 0.5025], [7, 0.6446], [10, 0.7813],
      [14, 1.0]]
    cancels: [[0, 0.0391], [1, 0.0547], [2, 0.0695], [3, 0.0799], [5, 0.1034], [7, 0.1348], [10, 0.136],
      [14, 0.1607]]
    offer: buyback
  Web 15-45 days:
    demand: {distribution: negative_binomial, mean: 3.3008, beta: 0.065}
    rate: 137.8
    rate_sd: 29.25
    nights: {1: 0.2973, 2: 0.3418, 3: 0.222, 4: 0.1389}
    party: {1: 0.98201, 2: 0.01799}
    lead: [[14, 0.0], [21, 0.3446], [30, 0.7873], [45, 1.0]]
    cancels: [[0, 0.0376], [1, 0.0458], [2, 0.0778], [3, 0.0904], [5, 0.1187], [7, 0.1679], [10, 0.1684],
      [14, 0.1766], [21, 0.1853], [30, 0.2084], [45, 0.2321]]
    offer: buyback
  Web 46+ days:
    demand: {distribution: negative_binomial, mean: 2.0068, beta: 0.065}
    rate: 142.36
    rate_sd: 27.36
    nights: {1: 0.4096, 2: 0.3748, 3: 0.1269, 4: 0.0887}
    party: {1: 0.98662, 2: 0.01338}
    lead: [[45, 0.0], [60, 0.2258], [90, 0.8591], [100, 1.0]]
    cancels: [[0, 0.0239], [1, 0.0359], [2, 0.0485], [3, 0.063], [5, 0.0855], [7, 0.1078], [10, 0.1141],
      [14, 0.1219], [21, 0.1434], [30, 0.1608], [45, 0.2036], [60, 0.2343], [90, 0.3318], [100, 0.3451]]
    offer: buyback
  Tour 0-45 days:
    demand: {distribution: negative_binomial, mean: 0.9212, beta: 0.065}
    rate: 92.82
    rate_sd: 8.79
    nights: {2: 0.3769, 3: 0.2102, 4: 0.245, 7: 0.1679}
    party: {1: 0.69231, 2: 0.30769}
    lead: [[0, 0.0], [1, 0.0212], [2, 0.0421], [3, 0.0499], [5, 0.0499], [7, 0.0562], [10, 0.1092], [
        14, 0.1092], [21, 0.3244], [30, 0.5175], [45, 1.0]]
    cancels: [[0, 0.0301], [1, 0.0428], [2, 0.0567], [3, 0.0585], [5, 0.0621], [7, 0.0789], [10, 0.0857],
      [14, 0.1138], [21, 0.1274], [30, 0.1362], [45, 0.1566]]
    offer: buyback
  Tour 46-120 days:
    demand: {distribution: negative_binomial, mean: 1.9867, beta: 0.065}
    rate: 97.28
    rate_sd: 11.29
    nights: {2: 0.2808, 3: 0.3556, 4: 0.1701, 7: 0.1936}
    party: {1: 0.68826, 2: 0.31174}
    lead: [[45, 0.0], [60, 0.2023], [90, 0.5851], [120, 1.0]]
    cancels: [[0, 0.0167], [1, 0.0217], [2, 0.0234], [3, 0.0309], [5, 0.0455], [7, 0.0607], [10, 0.0735],
      [14, 0.1165], [21, 0.1286], [30, 0.1395], [45, 0.1629], [60, 0.2003], [90, 0.26], [120, 0.3213]]
    offer: buyback
  Tour 121+ days:
    demand: {distribution: negative_binomial, mean: 0.8193, beta: 0.065}
    rate: 93.97
    rate_sd: 8.03
    nights: {2: 0.3975, 3: 0.2722, 4: 0.1763, 7: 0.154}
    party: {1: 0.68966, 2: 0.29885, 4: 0.01149}
    lead: [[120, 0.0], [150, 1.0]]
    cancels: [[0, 0.0101], [1, 0.0134], [2, 0.018], [3, 0.0209], [5, 0.027], [7, 0.0362], [10, 0.0476],
      [14, 0.0709], [21, 0.0756], [30, 0.087], [45, 0.116], [60, 0.1435], [90, 0.2695], [120, 0.3745],
      [150, 0.4442]]
    offer: buyback
  Direct 0-3 days:
    demand: {distribution: negative_binomial, mean: 2.4693, beta: 0.065}
    rate: 194.44
    rate_sd: 32.2
    nights: {1: 0.6687, 2: 0.3313}
    party: {1: 0.83333, 2: 0.14583, 3: 0.02083}
    lead: [[0, 0.3278], [1, 0.5321], [2, 0.7884], [3, 1.0]]
    cancels: [[0, 0.0371], [1, 0.0491], [2, 0.0566], [3, 0.067]]
    offer: buyback
  Direct 4+ days:
    demand: {distribution: negative_binomial, mean: 2.0188, beta: 0.065}
    rate: 199.29
    rate_sd: 34.21
    nights: {1: 0.6445, 2: 0.3555}
    party: {1: 0.97665, 2: 0.01556, 3: 0.00778}
    lead: [[3, 0.0], [5, 0.0988], [7, 0.1938], [10, 0.3816], [14, 0.587], [21, 1.0]]
    cancels: [[0, 0.0314], [1, 0.0356], [2, 0.0463], [3, 0.0507], [5, 0.0622], [7, 0.0838], [10, 0.0951],
      [14, 0.1158], [21, 0.1739]]
    offer: buyback
calendar: summer.calendar.csv
bookings: summer.bookings.csv
