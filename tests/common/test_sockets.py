import socket

from pendulum_common.ros.sockets import widen_receive_buffers


def room(each):
    return each.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)


def test_only_datagram_sockets_get_more_room_and_all_stay_open():
    with socket.socket(type=socket.SOCK_DGRAM) as datagrams, socket.socket() as stream:
        before = room(datagrams), room(stream)
        widen_receive_buffers()
        assert room(datagrams) > before[0]
        assert room(stream) == before[1]
