// The peer of empty.djinn.
int main(void) {
  return 0;
}
