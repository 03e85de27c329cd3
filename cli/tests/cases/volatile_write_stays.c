volatile int port;
int state;
//@ ensures state == v;
void put(int v) {
  port = v; // NEVER port => state
}
