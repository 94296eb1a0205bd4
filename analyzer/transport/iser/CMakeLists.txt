target_sources(t10pi_transport PRIVATE iser.cpp write_addressing.cpp)
