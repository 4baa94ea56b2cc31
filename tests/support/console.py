"""A look at a running console, as its page would take it."""

import asyncio

import aiohttp


def lanes_shown(url, patience, *, token=None, **options):
    """Waits until every partition has an owner, and returns the lanes that own any."""

    async def look():
        partitions = {}
        async with (
            asyncio.timeout(patience),
            aiohttp.ClientSession(headers={"Host": "localhost"}) as http,
            http.ws_connect(f"{url}/api/live", **options) as socket,
        ):
            if token:
                await socket.send_json({"do": "sign_in", "token": token})
            while not partitions or not all(each["lanes"] for each in partitions.values()):
                frame = await socket.receive_json()
                assert "error" not in frame, frame
                partitions |= frame["tables"].get("partitions", {})
        return {lane["lane"] for each in partitions.values() for lane in each["lanes"]}

    return asyncio.run(look())
