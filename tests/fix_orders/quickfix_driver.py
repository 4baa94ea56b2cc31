"""A QuickFIX initiator, in a process of its own as a fault in it would end the whole test run.

    python quickfix_driver.py CONFIGURATION

Each line of input is a JSON list of messages to send: SenderCompID, type and body. Each line of
output is "logon" and a SenderCompID, or "in" or "out" and a message that passed QuickFIX's checks.
"""

import json
import os
import sys

import quickfix as fix


def tell(kind, text):
    os.write(1, f"{kind} {text}\n".encode("latin-1"))


class Member(fix.Application):
    def __init__(self, settings):
        super().__init__()
        self.settings = settings
        self.sessions = {}

    def onCreate(self, session):  # noqa: N802
        names = session.getBeginString(), session.getSenderCompID(), session.getTargetCompID()
        names = [each.getValue() for each in names]
        self.sessions[names[1]] = fix.SessionID(*names)

    def onLogon(self, session):  # noqa: N802
        tell("logon", session.getSenderCompID().getValue())

    def onLogout(self, session):  # noqa: N802
        pass

    def toAdmin(self, message, session):  # noqa: N802
        if message.getHeader().getField(35) == "A":
            token = self.settings.get(session).getString("Password")
            if session.getBeginString().getValue() == "FIX.4.2":
                message.setField(95, str(len(token)))
                message.setField(96, token)
            else:
                message.setField(554, token)
        tell("out", message.toString())

    def toApp(self, message, session):  # noqa: N802
        tell("out", message.toString())

    def fromAdmin(self, message, session):  # noqa: N802
        tell("in", message.toString())

    fromApp = fromAdmin  # noqa: N815


def main(path):
    settings = fix.SessionSettings(path)
    member, store = Member(settings), fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(member, store, settings)
    dictionaries = {
        name: fix.DataDictionary(settings.get(session).getString("DataDictionary"))
        for name, session in member.sessions.items()
    }
    initiator.start()
    for line in sys.stdin:
        for name, type, body in json.loads(line):
            session, dictionary = member.sessions[name], dictionaries[name]
            header = f"8={session.getBeginString().getValue()}|9=0|35={type}|49={name}|56=PHLOX"
            text = f"{header}|34=1|52=20210201-15:00:00|{body}|10=000|".replace("|", "\x01")
            message = fix.Message(text, dictionary, False)
            dictionary.validate(message)
            fix.Session.sendToTarget(message, session)


if __name__ == "__main__":
    main(sys.argv[1])
    # QuickFIX can crash while it is torn down.
    os._exit(0)
