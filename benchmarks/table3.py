"""Measure the slow cells of Table 3, in about an hour. An interrupted run resumes.

The default file is the book's record; delete it to measure again.
"""

import argparse

from rbo_flp.experiments import table3

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", default=table3.RECORDED)
    parser.add_argument("--time-limit", type=float, default=table3.TIME_LIMIT)
    arguments = parser.parse_args()
    print(table3.measure(arguments.out, arguments.time_limit).table().to_string())
