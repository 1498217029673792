"""The algorithm of main.spg. It loops where slices would hand the work to C, since the interpreters are compared."""


def count_flips(order: list[int], stack: list[int]) -> int:
    for i, pancake in enumerate(order):
        stack[i] = pancake
    flips = 0
    while high := stack[0]:
        low = 0
        while low < high:
            stack[low], stack[high] = stack[high], stack[low]
            low += 1
            high -= 1
        flips += 1
    return flips


def next_order(order: list[int], counters: list[int]) -> bool:
    for level in range(1, len(order)):
        if counters[level] < level:
            other = 0 if level % 2 == 0 else counters[level]
            order[other], order[level] = order[level], order[other]
            counters[level] += 1
            return True
        counters[level] = 0
    return False


def main() -> None:
    pancakes, rounds = map(int, input().split())
    order, stack, counters = list(range(pancakes)), [0] * pancakes, [0] * pancakes
    for _ in range(rounds):
        total = most = 0
        more = True
        while more:
            flips = count_flips(order, stack)
            total += flips
            most = max(most, flips)
            more = next_order(order, counters)
        print(f"flips: {total}, most: {most}")


if __name__ == "__main__":
    main()
