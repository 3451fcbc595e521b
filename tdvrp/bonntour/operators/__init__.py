"""The paper's own operators, one a file, as `tdvrp.operators.catalogue` describes them."""
