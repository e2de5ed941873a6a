# The inputs, the checkpoint and the results.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: phyloweave-work
  labels:
    app.kubernetes.io/name: phyloweave
    app.kubernetes.io/instance: phyloweave
    app.kubernetes.io/component: coordinator
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 10Gi }
