target_sources(t10pi_transport PRIVATE
  capsule.cpp
  controllers.cpp
  held_connect.cpp
  pdu.cpp
  pdu_framer.cpp
  pdu_parser.cpp
  pdu_search.cpp
  queue.cpp
  rdma_service.cpp
  tcp_queue.cpp
  tcp_transport.cpp
  tls.cpp)
