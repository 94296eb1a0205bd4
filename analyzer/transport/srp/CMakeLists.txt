target_sources(t10pi_transport PRIVATE information_unit.cpp srp.cpp)
