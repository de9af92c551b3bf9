// The kinds of material in the G-buffer. As Kind in scene.h.
const int SKY = 0, STILL = 1, GLOWING = 2, CLOTH = 3, SKIN = 4, HAIR = 5;
