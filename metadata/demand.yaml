settings:
  demand:
    demand_limit:
      - Power limit
      - The power of your contract, or the peak that you want to stay under. Adds sensors for the average, the headroom and the peak.
    demand_window:
      - Demand window
      - The period over which your supplier averages the power. Left empty, the sensors use 15 minutes.

translations:
  selector:
    demand_window:
      options: {"15": 15 minutes, "30": 30 minutes, "60": 60 minutes}
  entity:
    sensor:
      demand_average:
        name: Window average{meter}
        state_attributes:
          window_end: {name: End of the window}
          partial: {name: Partly estimated}
      demand_headroom:
        name: Headroom{meter}
        state_attributes:
          limit: {name: Power limit}
      demand_peak:
        name: Peak demand{meter}
        state_attributes:
          time: {name: Time of the peak}
