"""Prints cvc5's answer to each line of standard input, which is a script with one check-sat."""

import os
import signal
import sys

import cvc5

SECONDS = 2


def answer(script):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("incremental", "false")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "script")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output


for line in sys.stdin:
    # A process for each script, because cvc5 can abort or ignore its own time limit.
    if os.fork() == 0:
        signal.alarm(SECONDS)
        try:
            text = answer(line)
        except RuntimeError as error:
            text = f"error: {error}"
        print(" ".join(text.split()), flush=True)
        os._exit(0)
    if os.wait()[1] != 0:
        print("unknown", flush=True)
