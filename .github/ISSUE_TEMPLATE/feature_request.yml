name: An idea
description: Something you would like your meter to show or do.
labels: [enhancement]
body:
  - type: textarea
    id: goal
    attributes:
      label: What are you trying to do, and with which meter?
    validations:
      required: true
