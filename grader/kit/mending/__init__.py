"""Finds the faulty line of a wrong task, by automated program repair.

The search makes small edits of the student's own code and runs the edited code. If some edits make it pass,
their lines are where the fault is (fault localisation). Such a set of edits is called a mend.

In the grader's process, which knows the right answers:
    search      the order of the work, and its budget
    probes      the few inputs on which edits are tried
    frontier    which edits to combine next, steered by `similarity`
    trials      the requests to the worker
    confirming  the final run of a mend on all the task's checks
    mend        the result, which `pointing` words for the student

In the worker, which runs student code and knows no answer:
    plan        the code that the task uses, and the list of its edits
    edits       makes that list, from `expression_edits`, `additions`, `brackets` and `statement_edits`
    bench       runs the edited code, which `switches` compiles many edits at a time

docs/fault-localisation.md explains the method.
"""
