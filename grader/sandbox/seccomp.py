"""Allows only the system calls that computing needs: no network, processes, signals or changes of mode."""

import ctypes
import errno
import os
import struct
import tempfile

from . import kernel

_ALLOWED = """
    read write readv writev pread64 pwrite64 lseek close dup dup2 dup3 pipe pipe2 ftruncate
    fsync fdatasync flock
    stat lstat fstat newfstatat statx access faccessat faccessat2 readlink readlinkat getdents64
    getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat rename renameat renameat2 umask
    mmap munmap mremap mprotect madvise brk mbind get_mempolicy membarrier
    futex set_robust_list set_tid_address rseq sched_yield sched_getaffinity getcpu exit exit_group
    rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack restart_syscall alarm setitimer getitimer pause
    clock_gettime clock_getres gettimeofday time times getrusage nanosleep clock_nanosleep
    poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait
    getpid getppid gettid getuid geteuid getgid getegid getrlimit getrandom uname sysinfo
""".split()  # noqa: SIM905
_ALLOW, _FAIL_WITH = 0x7FFF0000, 0x00050000
_MASKED_EQUAL = 7
_CLONE_THREAD = 0x10000
_ACCESS_MODE = 3
_EVERY_BIT = 2**64 - 1
# Name, argument, mask, value.
_ALLOWED_IF = [
    # Before Linux 6.2, Landlock lets O_TRUNC empty a file that is not opened for writing.
    *(
        (name, flags, mask, value)
        for name, flags in (("open", 1), ("openat", 2))
        for mask, value in ((os.O_TRUNC, 0), (_ACCESS_MODE, os.O_WRONLY), (_ACCESS_MODE, os.O_RDWR))
    ),
    ("clone", 0, _CLONE_THREAD, _CLONE_THREAD),
    ("prlimit64", 2, _EVERY_BIT, 0),  # Reading a limit.
    # Copying a descriptor and its flags, but not F_SETOWN, which sends signals.
    *(("fcntl", 1, _EVERY_BIT, command) for command in (0, 1, 2, 3, 4, 1030)),
]
# The C library and Python fall back to another way only on these errors.
_FAIL_AS = {"clone3": errno.ENOSYS, "ioctl": errno.ENOTTY}


class Seccomp:
    """Raises OSError where libseccomp is not installed."""

    def __init__(self) -> None:
        library = ctypes.CDLL("libseccomp.so.2")
        library.seccomp_init.restype = ctypes.c_void_p
        context = ctypes.c_void_p(library.seccomp_init(_FAIL_WITH | errno.EPERM))

        def add(action: int, name: str, condition: bytes | None = None) -> None:
            # A name that this architecture lacks is refused here, and is rightly left out.
            number = library.seccomp_syscall_resolve_name(name.encode())
            library.seccomp_rule_add_array(context, action, number, int(bool(condition)), condition)

        for name in _ALLOWED:
            add(_ALLOW, name)
        for name, argument, mask, value in _ALLOWED_IF:
            add(_ALLOW, name, struct.pack("IIQQ", argument, _MASKED_EQUAL, mask, value))
        for name, code in _FAIL_AS.items():
            add(_FAIL_WITH | code, name)
        with tempfile.TemporaryFile() as file:
            if library.seccomp_export_bpf(context, file.fileno()) != 0:
                raise OSError("libseccomp could not build the filter")
            file.seek(0)
            program = file.read()
        library.seccomp_release(context)
        self._program = ctypes.create_string_buffer(program, len(program))

    def enforce(self) -> None:
        """Applies the filter to this process for good."""
        header = struct.pack("HP", len(self._program) // 8, ctypes.addressof(self._program))
        kernel.prctl(kernel.SET_SECCOMP, 2, header)
