import jupyter_kernel_test


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = "opsem"
    language_name = "opsem"
    file_extension = ".opsem"
    completion_samples = (
        {"text": "whi", "matches": {"while"}},
        {"text": "%us", "matches": {"%use"}},
    )
    complete_code_samples = (
        "x := 1",
        "%help",
        "%state x = 1\nwhile x > 0 do x := x - 1",
        "",
        "y := 1;\n",
    )
    incomplete_code_samples = (
        "x :=",
        "while x > 0 do (x := 1;",
        "%state x = 1",
        "x := !y +",
        "y := 1;",
    )
    invalid_code_samples = ("x := := 1", "%nonsense")
    code_generate_error = "x := ;"
    code_display_data = ({"code": "%rules while", "mime": "text/html"},)
    code_inspect_sample = "while"
