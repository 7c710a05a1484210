hyperball_part(common buffer.cpp lists.cpp messages.cpp ../balls/ball_setup.cpp ../balls/first_items.cpp ../balls/twins.cpp
  ../counters/counters.cpp)
