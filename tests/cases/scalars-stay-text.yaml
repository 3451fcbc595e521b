# Ids that YAML would convert.
# expect: cost=20 tours=1 unserved=${x},007
travel:
  seconds:
    NO: {007: 600}
    007: {NO: 600}
vehicles:
  - {id: 17:30, start: NO, shift: 9:00 am-5:30 pm}
items:
  - {id: 7, delivery: 007}
  - {id: 007, delivery: 007, needs: [no]}
  - {id: '${x}', delivery: 007, needs: off}
