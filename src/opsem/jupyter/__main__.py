"""What the kernelspec runs."""

from ipykernel.kernelapp import IPKernelApp

from opsem.jupyter.kernel import OpsemKernel

# With the file descriptors captured, a C library's warning would appear under a cell.
IPKernelApp.launch_instance(kernel_class=OpsemKernel, capture_fd_output=False)
