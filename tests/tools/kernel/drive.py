"""Drives the kernel with Jupyter's own client. Reads steps by name on stdin, and saves what each one gave."""
import json
import sys
import time

from jupyter_client.manager import start_new_kernel

given = json.load(sys.stdin)
manager, client = start_new_kernel(kernel_name="mtlab", cwd=given["folder"], startup_timeout=200)


def collect(request, interrupt_on=None):
    messages = []
    while not messages or messages[-1].get("execution_state") != "idle":
        message = client.get_iopub_msg(timeout=90)
        if message["parent_header"].get("msg_id") != request:
            continue
        messages.append({"type": message["msg_type"], **message["content"]})
        if interrupt_on and message["msg_type"] != "execute_input" and interrupt_on in json.dumps(message["content"]):
            manager.interrupt_kernel()
            interrupt_on = None
    while (reply := client.get_shell_msg(timeout=90))["parent_header"]["msg_id"] != request:
        pass
    outputs = [message for message in messages if message["type"] not in ("status", "execute_input")]
    return {"reply": {"type": reply["msg_type"], **reply["content"]}, "outputs": outputs}


def perform(step):
    if "write" in step:
        with open(step["write"], "w", encoding="utf-8") as file:
            file.write(step["text"])
    if "diesOf" in step:
        client.execute(step["diesOf"])
        manager.provisioner.process.wait(timeout=90)
        manager.restart_kernel(now=True)
        client.wait_for_ready(timeout=200)
    if "stopFirst" in step:
        manager.interrupt_kernel()
        time.sleep(0.5)
    if "together" in step:
        return [collect(request) for request in [client.execute(code) for code in step["together"]]]
    if "request" in step:
        return collect(getattr(client, step["request"])(*step.get("args", [])))
    return collect(client.execute(step["code"]), step.get("interruptOn"))


try:
    results = {name: perform(step) for name, step in given["steps"].items()}
    process = manager.provisioner.process
    client.shutdown()
    results["exitCode"] = process.wait(timeout=60)
    # Not printed: the kernel shares our stdout, and an unbuffered Python drops the rest of a write that is cut short.
    with open(sys.argv[1], "w", encoding="utf-8") as file:
        json.dump(results, file)
finally:
    manager.shutdown_kernel(now=True)
