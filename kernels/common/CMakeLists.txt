hyperball_part(common buffer.cpp lists.cpp messages.cpp ../balls/ball_setup.cpp ../balls/twins.cpp ../counters/counters.cpp)
