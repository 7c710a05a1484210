hyperball_part(settings choices.cpp options.cpp prepare.cpp values.cpp)
