"""A tab without a browser. It speaks Streamlit's protocol to a real server, so many can share two cores."""

import re
import time

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

PATIENCE = 240  # seconds


class LightTab:
    """`elements` holds the kind and the message of everything on the page."""

    def __init__(self, url):
        self._url, self._http = url, requests.Session()
        self._http.trust_env = False  # no proxy
        self._token = self._http.get(f"{url}/_stcore/health").cookies["_streamlit_xsrf"]
        self._socket = connect(
            f"ws{url.removeprefix('http')}/_stcore/stream",
            origin=url,
            subprotocols=["streamlit", self._token],
            proxy=None,
            max_size=None,
            open_timeout=PATIENCE,
            ping_interval=None,
        )
        self.page = self.query = self._session = ""
        self.elements = []

    def close(self):
        self._socket.close()
        self._http.close()

    def _next(self):
        return ForwardMsg.FromString(self._socket.recv(PATIENCE))

    def run(self, *states):
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        request.rerun_script.widget_states.widgets.extend(states)
        self._socket.send(request.SerializeToString())
        while True:
            message = self._next()
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.elements, self._session = [], message.new_session.initialize.session_id
            elif kind == "page_info_changed":
                self.query = message.page_info_changed.query_string
            elif kind == "delta" and (holder := message.delta.WhichOneof("type")) in (
                "new_element",
                "add_block",
            ):
                element = getattr(message.delta, holder)
                if name := element.WhichOneof("type"):
                    self.elements.append((name, getattr(element, name)))
            elif kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return self

    def go(self, page):
        self.page = page
        return self.run()

    def find(self, kind, label=""):
        """The first of a kind whose label starts so, or None."""
        own = (one for name, one in self.elements if name == kind)
        return next((one for one in own if not label or _plain(one.label).startswith(label)), None)

    def text(self):
        return _plain("\n".join(getattr(one, "body", "") for _, one in self.elements))

    def press(self, label, *states):
        button = self.find("button", label)
        assert button, f"No “{label}” on this page:\n{self.text()}"
        return self.run(WidgetState(id=button.id, trigger_value=True), *states)

    def wait(self):
        """Until no progress bar is left."""
        deadline = time.monotonic() + PATIENCE
        while self.find("progress") is not None:
            assert time.monotonic() < deadline, self.text()
            time.sleep(2)
            self.run()
        return self

    def upload(self, name, content):
        """To the page's first uploader."""
        request = BackMsg()
        request.file_urls_request.request_id, request.file_urls_request.session_id = name, self._session
        request.file_urls_request.file_names.append(name)
        self._socket.send(request.SerializeToString())
        while not (found := self._next().file_urls_response.file_urls):
            pass
        address, headers = self._url + found[0].upload_url, {"X-Xsrftoken": self._token}
        self._http.put(address, files={"file": (name, content)}, headers=headers).raise_for_status()
        state = WidgetState(id=self.find("file_uploader").id)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=found[0].file_id, file_urls=found[0]
        )
        return self.run(state)


def _plain(markdown):
    return re.sub(r"\\(.)|\*\*|[\u2060\u2068\u2069]", lambda found: found[1] or "", markdown)
