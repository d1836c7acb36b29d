name: Newest Home Assistant

# Our hooks into ZHA and zigpy are no promised API, so see each release before users do.
on:
  push:
    branches: [main]
  schedule:
    - cron: "43 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  radio:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: sudo apt-get update && sudo DEBIAN_FRONTEND=noninteractive apt-get install -y tshark
      - run: scripts/test-newest -q -n auto --dist loadgroup --ignore tests/e2e
