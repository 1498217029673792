"""The algorithm of main.spg, with pairs as list cells."""

from typing import TypeAlias

Board: TypeAlias = "tuple[int, Board] | None"
Boards: TypeAlias = "tuple[Board, Boards] | None"


def is_safe(column: int, board: Board) -> bool:
    distance = 1
    while board is not None:
        queen, board = board
        if queen == column or queen == column + distance or queen == column - distance:
            return False
        distance += 1
    return True


def add_row(size: int, boards: Boards) -> Boards:
    extended: Boards = None
    while boards is not None:
        board, boards = boards
        for column in range(size):
            if is_safe(column, board):
                extended = ((column, board), extended)
    return extended


def count_solutions(size: int) -> int:
    boards: Boards = (None, None)
    for _ in range(size):
        boards = add_row(size, boards)
    solutions = 0
    while boards is not None:
        boards = boards[1]
        solutions += 1
    return solutions


def main() -> None:
    size, rounds = map(int, input().split())
    for _ in range(rounds):
        print(f"solutions: {count_solutions(size)}")


if __name__ == "__main__":
    main()
